description: The token has used up this minute's requests for the operation.
headers:
  Retry-After:
    description: How many seconds remain until the next request will be served.
    schema:
      type: integer
