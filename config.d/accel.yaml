# ---- Accelerometer
accelerometer:
  detector: auto                # by each bout's gait; or published, running or walking
  mediolateral_positive: right  # where that axis points as worn; left, or unknown to leave sides empty
  highpass_hz: 1                # the band that the published detector reads
  lowpass_hz: 40
  wavelet_scale: 10             # the published detector's, at 100 Hz
  contact_level_g: 0.4          # the running detector's
  side_cutoff_hz: 3
  min_steps: 4                  # fewer in a row are not gait
  min_dfa_values: 64            # a bout with fewer is left out of the DFA
  shuffles: 5
  series_gait: commonest        # or walking or running: whose strides go on to MARS and scaling

demo:
  simulated_trunk:
    title: Simulated accelerometer on the trunk
    source: simulated_trunk
    stride_details: false       # one recording

published:
  karas_run:
    title: "Williams et al.: variability of running, from an accelerometer"
    source: karas_run
    gait: running
    accelerometer:
      detector: published
      mediolateral_positive: left   # inferred: this gives the left foot the harder impacts at the left hip
    sensitivity:
      accelerometer.detector: [published, auto]
  alcantara2022:
    title: Accelerometer contacts against force
    source: alcantara2022
    gait: running
