# UNTRIED: this example has never been run on a SLURM cluster. The resources are assumed.
# It needs snakemake-executor-plugin-slurm, and a checkout and environment that the nodes share.
executor: slurm
jobs: 20
cores: 2
latency-wait: 60
default-resources:
  slurm_account: my-account
  slurm_partition: my-partition
  mem_mb: 8000
  runtime: 120 # minutes
set-resources:
  benchmark_part:
    mem_mb: 16000
    slurm_extra: "'--exclusive'"
