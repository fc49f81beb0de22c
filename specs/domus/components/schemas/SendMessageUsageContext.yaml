type: object
description: Hints about the user's plan.
properties:
  show_free_trial_prompt:
    type: boolean
    description: Whether the client should offer a free trial.
    nullable: true
