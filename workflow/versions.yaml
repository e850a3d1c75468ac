# The result version of each stage. Raising one makes its jobs, and all after them, run again.
# `make versions` raises those whose results have changed.
study: 1
reference: 1
flanks: 1
cluster: 1
specific: 1
signal: 1
describe: 1
finders: 1
figures: 1
overview: 1
