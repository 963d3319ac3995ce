"""Times and memory. They mean something only on a machine that does nothing else."""

PARTS = [
    "designs",
    "size",
    "methods",
    "realistic",
    "scenarios",
    "investment",
    "market",
    "years",
    "options",
    "output",
    "agreement",
    "literal",
    "typical_days",
    "data_figures",
    "sweep",
    "studies",
]


rule benchmarks:
    input:
        expand(OUT / "benchmarks/{part}.md", part=PARTS),


rule benchmark_part:
    """Takes every core, so that no other rule runs beside it."""
    output:
        OUT / "benchmarks/{part}.md",
    params:
        root=str(ROOT),
        pack=str(PACKS.get("measured", "sweden")),
    threads: workflow.cores
    shell:
        "cd {params.root:q}"
        " && {PYTHON} -m benchmarks {wildcards.part} --network {params.pack:q} | tee {output:q}"
