description: Any JSON, null included.
