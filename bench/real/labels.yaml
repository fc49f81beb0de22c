# What each finding on the real servers is. The labels are model-labelled, and README.md says how they are chosen.
#
# FINDING_ID:
#   label: true fault | duplicate | false alarm
#   reason: One line that says why.
"gitea/contract/no-server-error:*:control-characters":
  label: true fault
  reason: "A NUL in a text that goes to git gives 500."
"gitea/contract/no-server-error:*:in-gitignores":
  label: true fault
  reason: "An unknown gitignore template gives 500."
"gitea/contract/no-server-error:*:in-units_map":
  label: true fault
  reason: "An unknown unit of a team gives 500."
"gitea/contract/no-server-error:*:invalid":
  label: true fault
  reason: "An issue number that is no integer gives 500."
"gitea/contract/no-server-error:*:missing":
  label: true fault
  reason: "An upload with no file gives 500."
"gitea/contract/no-server-error:*:unknown-id":
  label: true fault
  reason: "An issue or commit that does not exist gives 500 and not 404."
"gitea/contract/no-server-error:issueAddTime:in-user_name":
  label: true fault
  reason: "An unknown user gives 500, with an HTML page after the JSON."
"gitea/contract/no-server-error:issueAddTime:sequence":
  label: duplicate
  reason: "It is the unknown user of issueAddTime:in-user_name."
"gitea/contract/no-server-error:issueEditIssue:in-assignee":
  label: true fault
  reason: "An unknown assignee gives 500."
"gitea/contract/no-server-error:issueListIssueDependencies:negative":
  label: true fault
  reason: "A negative limit gives 500."
"gitea/contract/no-server-error:moveIssuePin:sequence":
  label: true fault
  reason: "Moving an issue that is not pinned gives 500."
"gitea/contract/no-server-error:orgCreateTeam:sequence":
  label: true fault
  reason: "A team with no units gives 500, though units are optional."
"gitea/contract/no-server-error:orgDeleteMember:sequence":
  label: true fault
  reason: "Removing the last owner gives 500."
"gitea/contract/no-server-error:orgUpdateAvatar":
  label: true fault
  reason: "Bytes that are no image give 500."
"gitea/contract/no-server-error:repoAddCollaborator:enum":
  label: true fault
  reason: "An unknown permission gives 500."
"gitea/contract/no-server-error:repoApplyDiffPatch":
  label: true fault
  reason: "A text that is no patch gives 500."
"gitea/contract/no-server-error:repoChangeFiles:in-dates":
  label: true fault
  reason: "A date before 1970 gives 500."
"gitea/contract/no-server-error:repoCreateBranch:sequence":
  label: true fault
  reason: "An unknown old_ref_name gives 500."
"gitea/contract/no-server-error:repoCreateReleaseAttachment:sequence":
  label: duplicate
  reason: "It is the upload with no file of *:missing."
"gitea/contract/no-server-error:repoCreateTag:in-tag_name":
  label: true fault
  reason: "A name that git refuses gives 500."
"gitea/contract/no-server-error:repoCreateWikiPage:in-title":
  label: true fault
  reason: "The server answered 500 in the run, but the steps alone do not repeat it. It is marked intermittent."
"gitea/contract/no-server-error:repoGetAllCommits:in-not":
  label: true fault
  reason: 'An unknown ref in "not" gives 500.'
"gitea/contract/no-server-error:repoGetFileContentsPost:null":
  label: true fault
  reason: "A null among the files gives 500."
"gitea/contract/no-server-error:repoUpdateAvatar":
  label: duplicate
  reason: "It is the image that cannot be decoded of orgUpdateAvatar."
"gitea/contract/media-type:renderMarkdown":
  label: true fault
  reason: "Some HTML is sent as text/plain."
"gitea/contract/media-type:renderMarkdownRaw":
  label: duplicate
  reason: "It is the guessed media type of renderMarkdown."
"gitea/contract/schema:CombinedStatus.state":
  label: true fault
  reason: "The state is an empty text, which is not among its values."
"gitea/contract/schema:CommitStatus.status":
  label: true fault
  reason: "The status is an empty text, which is not among its values."
"gitea/contract/schema:TopicListResponse":
  label: true fault
  reason: "The answer is an object, and the document says an array."
"gitea/contract/schema:User.email":
  label: true fault
  reason: "An organisation with no address has an empty text where the document says an email address."
"gitea/contract/schema:UserSettings":
  label: true fault
  reason: "The answer is an object, and the document says an array."
"gitea/requests/invalid-refused:orgCreateTeam":
  label: true fault
  reason: "A permission outside the listed values is accepted."
"gitea/requests/invalid-refused:repoCreateFile":
  label: true fault
  reason: "The required content may be left out."
"gitea/requests/invalid-refused:repoCreateStatus":
  label: true fault
  reason: "A state outside the listed values is accepted and stored."
"gitea/contract/status:repoCreateTag:201":
  label: true fault
  reason: "It answers 201, and the document says 200."
"gitea/branch-protection/concurrent-writes:repoEditBranchProtection":
  label: true fault
  reason: "In the run, one of several updates sent at once was lost. A try with curl did not meet the race."
"gitea/milestone/changes-only-named:issueEditMilestone":
  label: true fault
  reason: "A PATCH that does not name due_on clears it."
"gitea/org-label/reads-back:orgCreateLabel":
  label: true fault
  reason: "is_archived is accepted and ignored."
"gitea/org/changes-only-named:orgEdit":
  label: true fault
  reason: "A PATCH that does not name full_name clears it."
"gitea/release/concurrent-writes:repoCreateRelease":
  label: true fault
  reason: "Four creates for one tag, sent at once, all answer 201 with the same release."
"gitea/release/reads-back:repoEditRelease":
  label: true fault
  reason: "A body cannot be set to the empty text."
"gitea/repo-label/changes-only-named:issueEditLabel":
  label: true fault
  reason: "A PATCH that does not name is_archived clears it."
"gitea/repo/reads-back:repoEdit":
  label: false alarm
  reason: "The setting is meant to be read only together with has_pull_requests."
"gitea/requests/refusal-has-no-effect:orgCreateTeam":
  label: false alarm
  reason: "Only the order of a team's units differed."
"gitea/requests/refusal-has-no-effect:repoDeleteWikiPage":
  label: false alarm
  reason: "The page was asked for by its title, and its path spells that differently."
"gitea/values/text-unaltered":
  label: true fault
  reason: "A long title is cut without a word, and the document states no limit."
"gitea/contract/null-documented":
  label: true fault
  reason: "Many fields are null where the document does not allow it."
"gitea/requests/doubtful-refused:*:missing":
  label: true fault
  reason: "Required parameters and fields may be left out."
"gitea/requests/doubtful-refused:issueCreateMilestone":
  label: true fault
  reason: "A state outside the listed values is accepted."
"gitea/requests/doubtful-refused:issueEditIssueDeadline":
  label: true fault
  reason: "A null for the required date is accepted, and answered as 1970."
"gitea/requests/doubtful-refused:orgEditTeam":
  label: duplicate
  reason: "It is the unchecked permission of invalid-refused:orgCreateTeam."
"gitea/contract/refusal-documented:400":
  label: true fault
  reason: "Operations answer 400, which their documents do not list."
"gitea/contract/refusal-documented:401":
  label: true fault
  reason: "Operations answer 401, which their documents do not list."
"gitea/contract/refusal-documented:404":
  label: true fault
  reason: "Operations answer 404, which their documents do not list."
"gitea/contract/refusal-documented:405":
  label: true fault
  reason: "Operations answer 405, which their documents do not list."
"gitea/contract/refusal-documented:422":
  label: true fault
  reason: "Operations answer 422, which their documents do not list."
"prefect/contract/no-server-error:*:huge":
  label: true fault
  reason: "A very large page, offset or interval gives 500."
"prefect/contract/no-server-error:*:lone-surrogate":
  label: true fault
  reason: "Half of a surrogate pair in a filter gives 500."
"prefect/contract/no-server-error:create_concurrency_limit_concurrency_limits__post:markup":
  label: true fault
  reason: 'A tag with "<" or "/" gives 500.'
"prefect/contract/no-server-error:create_concurrency_limit_concurrency_limits__post:sequence":
  label: duplicate
  reason: 'It is the forbidden character of the :markup finding, here "&".'
"prefect/contract/no-server-error:create_deployment_deployments__post:in-name":
  label: true fault
  reason: 'A name with "&" gives 500.'
"prefect/contract/no-server-error:create_flow_run_input_flow_runs__id__input_post:control-characters":
  label: duplicate
  reason: "It is the unchecked key of the :in-key finding."
"prefect/contract/no-server-error:create_flow_run_input_flow_runs__id__input_post:in-key":
  label: true fault
  reason: "A key outside lower-case letters, digits and dashes gives 500."
"prefect/contract/no-server-error:create_task_run_task_runs__post:in-state":
  label: true fault
  reason: "A state whose data is a text gives 500."
"prefect/contract/no-server-error:create_work_pool_work_pools__post:number":
  label: true fault
  reason: "A number as the name gives 500."
"prefect/contract/no-server-error:read_work_queue_work_queues__id__get:sequence":
  label: true fault
  reason: 'An update stores a name with "<", and then the queue cannot be read.'
"prefect/contract/no-server-error:read_work_queues_work_queues_filter_post:sequence":
  label: duplicate
  reason: "The same stored name breaks the list."
"prefect/contract/no-server-error:resume_flow_run_flow_runs__id__resume_post:unknown-id":
  label: true fault
  reason: "An unknown flow run gives 500 and not 404."
"prefect/contract/no-server-error:task_run_history_task_runs_history_post:negative":
  label: duplicate
  reason: "It is the interval out of range of *:huge."
"prefect/contract/no-server-error:update_flow_run_flow_runs__id__patch:type":
  label: true fault
  reason: "A text as empirical_policy gives 500."
"prefect/contract/no-server-error:update_work_pool_work_pools__name__patch:null":
  label: true fault
  reason: "A null as base_job_template, which the document allows, gives 500."
"prefect/contract/schema:HTTPValidationError.detail":
  label: true fault
  reason: "detail is a text or is named otherwise, and the document says a list."
"prefect/contract/status:*:201":
  label: true fault
  reason: "Creates answer 201, and the document says 200."
"prefect/schedule/changes-only-named:update_deployment_schedule_deployments__id__schedules__schedule_id__patch":
  label: true fault
  reason: "A PATCH that does not name parameters clears them."
"prefect/concurrency-limit/pages-agree:read_concurrency_limits_concurrency_limits_filter_post":
  label: true fault
  reason: "A page of 2 is empty although the list has rows."
"prefect/contract/body-documented:success":
  label: true fault
  reason: "The answer is CSV, and the document says JSON."
"prefect/contract/refusal-documented:400":
  label: true fault
  reason: "Operations answer 400, which their documents do not list."
"prefect/contract/refusal-documented:403":
  label: true fault
  reason: "Operations answer 403, which their documents do not list."
"prefect/contract/refusal-documented:404":
  label: true fault
  reason: "Operations answer 404, which their documents do not list."
"prefect/contract/refusal-documented:409":
  label: true fault
  reason: "Operations answer 409, which their documents do not list."
"prefect/contract/refusal-documented:503":
  label: true fault
  reason: "The server answered 503 in the run, which is not documented. A try with curl got 201."
