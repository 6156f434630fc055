"""The browser explorer. Only `app`, `controls` and `tabs` need Panel."""
