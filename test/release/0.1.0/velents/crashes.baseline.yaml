formatVersion: 1
findings:
  - id: velents/contract/no-server-error:createTicket
    reason: Known when the baseline was written.
    operations:
      - createTicket
