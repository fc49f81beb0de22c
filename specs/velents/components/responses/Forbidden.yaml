description: The token does not have the ability that the operation needs.
