# Add your site's account or partition on the command line, or copy this folder and give its path to --profile:
#   gaitdrift analyze study.yaml --profile slurm -- --default-resources slurm_account=lab slurm_partition=short
executor: slurm
jobs: 50
local-cores: 1
retries: 2                      # each with twice the memory and time
latency-wait: 60
slurm-init-seconds-before-status-checks: 10
slurm-pass-command-as-script: true   # a group's list of jobs can be longer than a command line may be
