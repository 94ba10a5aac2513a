"""One module for each group of benchmark families. The harness imports them all."""
