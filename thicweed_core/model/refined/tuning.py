"""Every tunable value of the refined method, with its reason. Gains and costs are in nats."""

# The background
CPG_EDGES = (0.4, 0.75)  # CpGs observed over expected: bulk DNA, shores and islands
CPG_DISPERSION = 1.15  # variance over mean at which CpG gets strata; chance alone gives under 1
BORROWED_3MERS = 500.0  # that a stratum takes from the others, as some hold few sequences
TANDEM_RUN = 8  # bases in a row that repeat the one a unit before; chance gives one in 65,000
TRACT_BASES = ("A", "G", "AG", "GT", "CG", "AT")  # the other strand gives the rest

# Fitting one motif
COLUMN_COST = 4.0  # evidence that a column needs to extend a motif
GAP_COST = 0.35  # and more for each blank column that this takes in
FAINTEST = 0.03  # for each site; with enough sites, every column differs a little from background
MARGIN = 2  # columns that are fitted beyond each end, so that a weak motif can grow
PSEUDOCOUNTS = 10.0  # where a frequency is drawn towards its usual value, so chance counts little
USUAL_DENSITY_SITES = 40.0  # the weight, in sites, of where motifs lie in general
RAREST = 1e-5  # the least share of a class or a position, since EM cannot bring one back from 0
STRONG_COLUMN = 0.15  # the squared profile of a column whose commonest base is about 60%
LEAST_RATIO = 50.0  # over background: a site or a sequence that is less likely is no sign of one

# How much is sampled
SAMPLE = 8000  # rows, where a sample will do: it shows a share of 1 in 1,000
FEW_ROWS = 2500  # so few that leaving some out saves no time
TRIAL_MEMBERS = 700  # for a trial: enough to know each base's share to 2%
ROWS_PER_MEMBER = 7  # of a trial, since a weak motif has its members spread over many rows
NEGLIGIBLE = 0.002  # a row with a lower posterior for a motif is not expected to join it
FINEST_QUANTUM = 0.1  # of a member, for each draw; ten sites show where its site may lie
STEPS = 10  # for the shares in each EM iteration; they cost little, and converge slowly

# Where motifs start
PATIENCE = 5  # words that lead to nothing new, after which a round tries no more
KEPT_WORDS = 100  # whole, and as many spaced; most are pieces of a better one
LONGEST_GAP = 14  # of a spaced word: a turn and a half of the helix
FIDELITY = 0.7  # how likely a seed makes each of its letters
HEAVIEST = 3.0  # weight of an unexplained row, so that a few rows do not decide
WORD = 4  # letters that start a split: about the part that every site of a variant has whole
STARTS = 3  # of such words, since the best may be a repeat's, or chance

# The search
MOST_ROUNDS = 5  # for 15 places; each round adds a few motifs, and most searches end sooner
STAGES = (2, 5, 6, 6)  # EM iterations between looks at a proposal's gain
PLAIN = 60.0  # evidence that leaves no doubt; a word with more is grown on a sample with this much
YOUNG = 3  # refits, after which a motif changes little until the last ones

# What a motif must pay
MOTIF_COST = 6.0  # for having been the best of some hundreds of proposals
COMPLEXITY_SHARE = 0.35  # the full Occam factor would hold only if every site's place were known
FEW_MEMBERS = 70.0  # so few sequences can be aligned to any pattern, and pay more of it
FEWEST_MEMBERS = 8  # fewer make no logo
LEAST_GAIN = 0.002  # for each sequence searched; real DNA holds endless fainter patterns
VARIANT_COST = 2.0  # for each member of the smaller of two variants; with enough, any motif splits
WAIVED = 0.25  # of that, for a variant that stands; or they would split and merge by turns
PART_GAIN = 1.0  # for each member of an extension; the flanks of sites hold endless fainter ones
LEAST_AGREEMENT = 0.7  # the adjusted Rand index between two halves' divisions by an extension

# Sites
LISTED = 0.4  # the chance from which a site is listed: about where misses and false calls balance
FAINT_HIT = 0.02  # a place with a lower posterior, or part in a ratio, hardly changes a motif
SETTLED = 0.04  # a motif whose sites change in number by less in a refit needs no more
GENEROSITY = 5.0  # prior odds over share; more rests a share less on the matrix, more on controls
BLOCKED = 0.7  # of the places under other motifs' sites; a weak site may be read either way
UNSEEN_ERROR = 0.3  # of the part of a share that is too weak to tell from chance, in plantings
APART = 0.25  # as common as a composite, each of its parts must be alone to be a motif of its own

# What is reported
LEAST_FOLD = 1.5  # of peaks over controls; they never match exactly, so less tells nothing
MAX_Q = 0.05  # of that test
SHARP = 0.5  # gained for each member; the patterns of unbound DNA reach about 0.3
CENTRAL = 0.5  # of its cost, repaid by where the sites lie; unbound DNA reaches about 0.2
FIXED_WITHIN = 4  # bases; summits of ChIP scatter about a site by more, even in ChIP-exo
LEAST_NONE = 0.05  # prior share of "no site", since a loose motif can seem to be in every peak
MATRIX_INERTIA = 200.0  # sequences; with less, tuning fades the half of a site that some peaks lack
PERIODS = (2, 3)  # of tandem repeats and of codons; a period of 1 is a case of either
PERIODIC = 0.65  # of a pattern's gain, lying in its period alone, makes it no site
FIXED_LETTERS = 6  # columns of a bit or more, which even a short site has and a tract has not
WIDE = 30  # fitted columns, which only the longest sites reach
