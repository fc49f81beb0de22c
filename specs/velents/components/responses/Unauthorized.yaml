description: The token is absent, unknown, or of the other kind.
