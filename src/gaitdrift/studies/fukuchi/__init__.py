"""Fukuchi, Fukuchi & Duarte (2017): the mean knee curves of 28 runners at three speeds."""
