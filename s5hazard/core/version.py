"""The release number, which the build and every result's provenance read."""

VERSION = "0.2.0"
