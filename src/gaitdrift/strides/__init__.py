"""The strides path: series, their trends and exponents, and what is said of them."""
