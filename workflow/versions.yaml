# The result version of each stage. Raising one makes its jobs, and all after them, run again.
# `make versions` raises those whose results have changed.
study: 2
reference: 1
flanks: 3
cluster: 5
specific: 3
describe: 6
finders: 4
figures: 6
overview: 4
