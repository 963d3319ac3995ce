"""Results that do not depend on the machine."""

# The docs' tables on measured data need files that may not be redistributed.
PACKS = {"bundled": "sweden"}
if "measured" in config:
    PACKS["measured"] = Path(config["measured"]).absolute()
DATA = Path(config.get("data", "data")).absolute()
STUDIES = {"pathways": "", "storage-cost": "", "depot": "--no-sweep"}


rule tables:
    input:
        expand(OUT / "thesis/{pack}", pack=PACKS),
        expand(OUT / "studies/{study}", study=STUDIES),
        OUT / "afir.txt",
        [OUT / "backcast"] if "data" in config else [],


rule thesis_matrix:
    """Every case of the thesis, beside its tables. Status 3 still writes them, and says so."""
    output:
        directory(OUT / "thesis/{pack}"),
    params:
        pack=lambda wildcards: str(PACKS[wildcards.pack]),
    shell:
        "{COSIM} validate --network {params.pack:q} --out {output:q} || test $? = 3"


rule study:
    output:
        directory(OUT / "studies/{study}"),
    params:
        options=lambda wildcards: STUDIES[wildcards.study],
    shell:
        "{COSIM} {wildcards.study} {params.options} --out {output:q}"


rule afir:
    """Status 1 says that the stations break the rule, which is what the docs show."""
    output:
        OUT / "afir.txt",
    shell:
        "{COSIM} afir sweden --scenario thesis > {output:q} || (test $? = 1 && test -s {output:q})"


rule backcast_pack:
    input:
        svk=DATA / "svk/timvarden-2023-01-12.csv",
        reservoirs=DATA / "observed-2023/reservoir_gwh.csv",
        neighbours=DATA / "observed-2023/neighbour_prices.csv",
    output:
        directory(OUT / "packs/sweden-2023"),
    shell:
        "{COSIM} import sweden-backcast {input.svk:q} --reservoirs {input.reservoirs:q}"
        " --neighbour-prices {input.neighbours:q} --out {output:q}"


rule backcast:
    input:
        pack=rules.backcast_pack.output,
        prices=expand(DATA / "entsoe/old_prices_SE{zone}_2023.csv", zone=range(1, 5)),
    output:
        directory(OUT / "backcast"),
    shell:
        "{COSIM} backcast {input.pack:q} {input.prices:q} --out {output:q}"
