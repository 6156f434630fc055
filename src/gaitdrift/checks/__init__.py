"""How often the tests go wrong, by shuffling and simulation; their power; and how results depend on the settings."""
