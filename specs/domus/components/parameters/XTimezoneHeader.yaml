name: X-Timezone
in: header
description: The user's IANA time zone.
required: true
schema:
  type: string
example: Europe/Lisbon
