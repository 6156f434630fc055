# Fukuchi et al.'s runners: real knees for the waveforms path, and for the tests across subjects.
fukuchi2017_curves = from_source("fukuchi2017_curves")


rule read_rbds_knees:
    """Read the mean cycle of each knee at one speed."""
    input:
        files=downloaded,
    output:
        curves=READ,
    log:
        "logs/{dataset}/read_rbds_knees/{recording}.log",
    wildcard_constraints:
        dataset=where(fukuchi2017_curves),
    group:
        first_submission
    params:
        options=reading(),
    run:
        work(input, output, params, log)
