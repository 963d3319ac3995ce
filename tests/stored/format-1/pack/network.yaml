format_version: 1
name: format-1
timezone: Europe/Stockholm
synthetic: Everything in this pack is synthetic.
