"""The sentences, tables and plots of each study, in a module of its name; and those that several share."""
