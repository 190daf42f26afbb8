"""The most likely ways to fail, and the approximations FORM and SORM that rest on them."""
