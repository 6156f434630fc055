# What goes into a paper. Its figure and its methods paragraph are made in verdicts.smk.


rule tabulate_paper:
    """Write the table of means and differences, and the reliability of repeated trials."""
    input:
        **tables("measures", "cohort_tests", "cohort_clusters", "verdicts"),
        exponents=when(has_strides, shared(rules.match_exponents.output.exponents_matched)),
        levels=rules.measure_subjects.output.levels,
    output:
        **tables("descriptives", "reliability", "paper_table"),
        for_word="{dataset}/tables/paper_table.html",
        section="{dataset}/sections/paper.json",
    log:
        "logs/{dataset}/tabulate_paper.log",
    group:
        submission
    params:
        options=options(
            "kind", "alpha", "design", "conditions", "labels", "curve_label", "figures.colours", "paper_table"
        ),
    run:
        work(input, output, params, log)
