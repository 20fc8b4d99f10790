"""Results as datasets, files, plots and pages."""
