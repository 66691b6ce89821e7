"""`--starter`: a first input file for an experiment. What each one holds is in conf/start/."""
