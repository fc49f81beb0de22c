description: It does not exist, or it belongs to another tenant.
