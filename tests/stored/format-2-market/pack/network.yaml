format_version: 1
name: rich-1
timezone: Europe/Stockholm
synthetic: All of this pack is synthetic.
