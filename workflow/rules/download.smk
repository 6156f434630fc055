# Published files, each pinned by its address and checksum.


rule download_file:
    """Fetch one file, or check the one that is there."""
    output:
        file=update("{dataset}/download/{file}"),
    log:
        "logs/{dataset}/download_file/{file}.log",
    localrule: True
    params:
        options=RULES.overall(pin=lambda wildcards: DATASETS.pin(f"{wildcards.dataset}/download/{wildcards.file}")),
    run:
        work(input, output, params, log)
