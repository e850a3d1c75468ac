# What each cluster means.
