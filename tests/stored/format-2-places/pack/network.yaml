format_version: 1
name: case-11
timezone: UTC
synthetic: All of this pack is synthetic.
