"""What differs between data sets: the shares of their motifs, and the bases of their sites."""
