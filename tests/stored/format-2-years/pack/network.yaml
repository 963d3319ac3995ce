format_version: 1
name: pack
timezone: Europe/Stockholm
synthetic: All of this pack is synthetic.
