# A job takes milliseconds, so it is handed from a thread to a warm worker instead of starting a new Python.
force-use-threads: true
scheduler: greedy
scheduler-subsample: 32
# One unreadable recording must not stop the others, and a killed run must carry on where it was.
keep-going: true
rerun-incomplete: true
max-jobs-per-timespan: 100000/1s
# gaitdrift holds a lock of its own on the output folder, which cannot go stale.
nolock: true
