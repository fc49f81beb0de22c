formatVersion: 1
findings:
  - id: elva/contract/no-server-error:addManualMessage
    reason: Known when the baseline was written.
    operations:
      - addManualMessage
