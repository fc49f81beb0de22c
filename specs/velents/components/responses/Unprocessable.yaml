description: A field is missing or invalid. Nobody is contacted.
