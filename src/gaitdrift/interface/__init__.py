"""The Python interface, which `gaitdrift` itself exports. The pipeline's jobs call the same code as it does."""
