"""Alcantara: drift removal from aerial phases."""
