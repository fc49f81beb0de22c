formatVersion: 1
findings:
  - id: velents/envelope/errors-by-field:sendMessage
    reason: Known when the baseline was written.
    operations:
      - sendMessage
  - id: velents/history/in-time-order
    reason: Known when the baseline was written.
    operations:
      - getHistory
  - id: velents/isolation/foreign-id-refused:getHistory:conversation
    reason: Known when the baseline was written.
    operations:
      - getHistory
  - id: velents/limits/retry-after:*
    reason: Known when the baseline was written.
    operations:
      - createTicket
      - getHistory
      - getTicket
      - listTickets
      - sendMessage
  - id: velents/paging/meta:total
    reason: Known when the baseline was written.
    operations:
      - listTickets
  - id: velents/requests/invalid-refused:createTicket
    reason: Known when the baseline was written.
    operations:
      - createTicket
  - id: velents/tenant/lists-abilities
    reason: Known when the baseline was written.
    operations:
      - getTenant
  - id: velents/tickets/default-priority
    reason: Known when the baseline was written.
    operations:
      - createTicket
  - id: velents/tickets/read-back:identifier
    reason: Known when the baseline was written.
    operations:
      - getTicket
      - listTickets
  - id: velents/tickets/read-back:priority
    reason: Known when the baseline was written.
    operations:
      - createTicket
      - getTicket
      - listTickets
  - id: velents/webhooks/phone-and-values
    reason: Known when the baseline was written.
    operations:
      - createBatch
  - id: velents/webhooks/started-once-and-first
    reason: Known when the baseline was written.
    operations:
      - createBatch
      - dispatch
