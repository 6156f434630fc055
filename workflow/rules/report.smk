# The end of all paths. The report gathers every `sections/*.json` and `figures/*.png` that a dataset's jobs make.


rule score_claims:
    """List every published claim beside what was found."""
    input:
        sections=RESULTS.gathered("sections", ".json"),
    output:
        table=report("reproduction.csv", category="Summary"),
    log:
        "logs/score_claims.log",
    group:
        "report"
    params:
        options=RULES.overall(owners=RESULTS.claim_owners),
    run:
        work(input, output, params, log)


rule write_report:
    """Write one page that opens offline."""
    input:
        sections=RESULTS.gathered("sections", ".json"),
        figures=RESULTS.gathered("figures", ".png"),
        scorecard=rules.score_claims.output.table,
    output:
        page=report("report.html", category="Summary"),
        stamp=STAMP,
    log:
        "logs/write_report.log",
    group:
        "report"
    params:
        options=RULES.overall(datasets=RESULTS.descriptions, tables=RESULTS.gathered("tables", "")),
    run:
        work(input, output, params, log)


rule close_submission:
    """On a cluster, wait for all the jobs of one submission, and ask for their memory and time."""
    input:
        CLUSTER.members,
    output:
        touch(MARKER),
    group:
        "{submission}"
    resources:
        mem_mb=CLUSTER.memory_mb,
        runtime=CLUSTER.minutes,
