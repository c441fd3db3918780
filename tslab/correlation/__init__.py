"""Sample autocorrelations, their significance bounds, and hypothesis tests."""
