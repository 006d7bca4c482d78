"""The release, which each recorded plan names as its engine version."""

VERSION = "0.2.0"
