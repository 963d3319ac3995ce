"""The files in docs/images."""

PICTURES = ["map.png", "pack.png"]


rule pictures:
    input:
        expand(OUT / "images/{name}", name=PICTURES),


rule publish_pictures:
    """Replaces the pictures in the checkout, and so is no part of `all`."""
    input:
        rules.pictures.input,
    params:
        folder=str(ROOT / "docs/images"),
    shell:
        "cp {input:q} {params.folder:q}"


rule default_run:
    output:
        directory(OUT / "default-run"),
    shell:
        "{COSIM} run --out {output:q}"


rule run_map:
    input:
        rules.default_run.output,
    output:
        OUT / "images/map.png",
    shell:
        "{COSIM} map {input:q} --dpi 120 --out {output:q}"


rule pack_map:
    output:
        OUT / "images/pack.png",
    shell:
        "{COSIM} map sweden-2030 --dpi 120 --out {output:q}"
