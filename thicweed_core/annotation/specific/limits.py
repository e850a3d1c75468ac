"""What it takes to judge by a compendium, and to be called specific."""

FEWEST_FACTORS = 10  # fewer tell too little of how much factors differ
FEWEST_OTHERS = FEWEST_FACTORS - 1  # as one may be the data set's own
FEWEST_PEAKS = 50  # of a factor, for its share of any motif to count
SAMPLED = 200  # peaks of each factor
LEAST_SCORE = 1.5  # peaks drawn from all factors stay under 1
LEAST_FOLD = 2.5  # over other factors; the motifs of crowded places reach about 2
COMMON_FOLD = 1.5  # of the median factor over the DNA next door, for a ubiquitous one
