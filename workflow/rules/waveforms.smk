# Joint angles and other curves: cut, clean, smooth and align them, and compare conditions across subjects.
is_waveforms = of_kind("waveforms")
is_continuous = lambda dataset: dataset.cut_by != "none"
cut_by_force = lambda dataset: dataset.cut_by == "force"
in_time_order = lambda dataset: is_waveforms(dataset) and dataset.settings.trials_in_order
aligns_subjects = lambda how: how.method != "none" and how.within != "subject"
needs_reference = lambda dataset: is_waveforms(dataset) and (
    not dataset.settings.curve_nodes or aligns_subjects(dataset.settings.synchronize)
)
first_subjects = lambda dataset: [each for each in dataset.recordings if each.subject in dataset.subjects[:2]]
# A curve that is left out by hand concerns other recordings only where they are aligned to it.
left_out_of_reference = lambda dataset: dataset.left_out.as_data() * aligns_subjects(dataset.settings.synchronize)
STANCE_OPTIONS = ("plates", "use_plates", "components", "filter", "stance", "quality", "gait")


rule read_waveforms:
    """Read one subject's curves in one condition from the lab's files."""
    output:
        curves=READ,
    log:
        "logs/{dataset}/read_waveforms/{recording}.log",
    wildcard_constraints:
        dataset=where(own_files("waveforms")),
    group:
        first_submission
    params:
        options=reading(*TABLE_OPTIONS, "curves_in", "cut", "sampling_rate_hz", "units"),
    run:
        work(input, output, params, log)


rule find_footfalls:
    """Find the foot contacts in the force that was recorded with the curves."""
    output:
        contacts="{dataset}/footfalls/{recording}.nc",
    log:
        "logs/{dataset}/find_footfalls/{recording}.log",
    group:
        first_submission
    params:
        options=reading(*TABLE_OPTIONS, *STANCE_OPTIONS, "cut", "units", "max_gap_s"),
    run:
        work(input, output, params, log)


rule cut_waveforms:
    """Cut a continuous recording into cycles: at its events, at those contacts, or by its own period."""
    input:
        curves=shared(READ),
        footfalls=when(cut_by_force, shared(rules.find_footfalls.output.contacts)),
    output:
        curves="{dataset}/cut/{recording}.nc",
        strides=STRIDES,
    log:
        "logs/{dataset}/cut_waveforms/{recording}.log",
    wildcard_constraints:
        dataset=where(own_files("waveforms")),
    group:
        first_submission
    params:
        options=options("max_gap_s"),
    run:
        work(input, output, params, log)


rule clean_waveforms:
    """Replace outliers and gaps, and smooth."""
    input:
        curves=when(is_continuous, shared(rules.cut_waveforms.output.curves), otherwise=shared(READ)),
    output:
        curves="{dataset}/clean/{recording}.nc",
    log:
        "logs/{dataset}/clean_waveforms/{recording}.log",
    group:
        first_submission
    params:
        options=options("outliers", "smoothing"),
    run:
        work(input, output, params, log)


rule choose_reference:
    """Settle the cohort's number of nodes, and what each group of curves is aligned to."""
    input:
        curves=each_recording(rules.clean_waveforms.output.curves),
    output:
        reference="{dataset}/reference.nc",
    log:
        "logs/{dataset}/choose_reference.log",
    group:
        first_submission
    params:
        options=options("curve_nodes", "synchronize", "conditions", left_out=of_dataset(left_out_of_reference)),
    run:
        work(input, output, params, log)


rule align_waveforms:
    """Time-normalise and synchronise the curves, and hand them on as cycles."""
    input:
        curves=shared(rules.clean_waveforms.output.curves),
        reference=when(needs_reference, shared(rules.choose_reference.output.reference)),
    output:
        curves="{dataset}/align/{recording}.nc",
        measures=CYCLES,
        cycles=CYCLES_BY_FOOT,
    log:
        "logs/{dataset}/align_waveforms/{recording}.log",
    wildcard_constraints:
        dataset=where(is_waveforms),
    group:
        submission
    params:
        options=options("curve_nodes", "synchronize", left_out=left_out),
    run:
        work(input, output, params, log)


rule compare_waveforms:
    """Compare the conditions' subject means, by their parameters and by SPM."""
    input:
        aligned=each_recording(rules.align_waveforms.output.curves),
        unlike=once_compared,
    output:
        **tables("anova", "posthoc", "ttests", "subject_means", "parameters", "trial_counts", "curves"),
        **tables("spm", "spm_clusters"),
        cohort="{dataset}/cohort.nc",
        fields="{dataset}/spm.nc",
    log:
        "logs/{dataset}/compare_waveforms.log",
    group:
        submission
    params:
        options=options("alpha", "conditions"),
    run:
        work(input, output, params, log)


rule describe_waveforms:
    """Put the curves and the tests of their parameters into words."""
    input:
        **shared_tables("anova", "posthoc", "ttests", "parameters", "trial_counts", "curves"),
        aligned=each_recording(rules.align_waveforms.output.curves),
    output:
        headlines="{dataset}/sections/waveforms.json",
    log:
        "logs/{dataset}/describe_waveforms.log",
    group:
        submission
    params:
        options=options("alpha"),
    run:
        work(input, output, params, log)


rule describe_spm:
    """Set the published SPM tests beside the cohort's own, and say why they differ where they do."""
    input:
        **tables("spm", "cohort_tests", "cohort_clusters"),
    output:
        section="{dataset}/sections/waveforms_spm.json",
    log:
        "logs/{dataset}/describe_spm.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule plot_waveforms:
    """Draw the first subjects after each stage, the conditions' means, and the SPM tests."""
    input:
        read=when(
            is_continuous,
            some_recordings(rules.cut_waveforms.output.curves, first_subjects),
            otherwise=some_recordings(READ, first_subjects),
        ),
        cleaned=some_recordings(rules.clean_waveforms.output.curves, first_subjects),
        aligned=some_recordings(rules.align_waveforms.output.curves, first_subjects),
        cohort=rules.compare_waveforms.output.cohort,
        fields=rules.compare_waveforms.output.fields,
    output:
        **figures("waveform_stages", "waveform_means", "waveform_spm"),
    log:
        "logs/{dataset}/plot_waveforms.log",
    group:
        submission
    params:
        options=options("conditions", "curve_label", "labels", "figures.colours"),
    run:
        work(input, output, params, log)


rule tabulate_trial_comparisons:
    """Put into words where each subject's conditions differ, without and with detrending."""
    input:
        **tables("comparisons", "clusters"),
    output:
        **tables("trial_comparisons"),
    log:
        "logs/{dataset}/tabulate_trial_comparisons.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)
