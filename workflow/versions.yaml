# The result version of each stage. Raising one makes its jobs, and all after them, run again.
# `make versions` raises those whose results have changed.
study: 1
reference: 1
flanks: 2
cluster: 4
specific: 2
describe: 3
finders: 3
figures: 3
overview: 2
