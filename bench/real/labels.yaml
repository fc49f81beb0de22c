# What each finding on the real servers is. The labels are model-labelled, and README.md says how they are chosen.
#
# FINDING_ID:
#   label: true fault | duplicate | false alarm
#   reason: One line that says why.
{}
