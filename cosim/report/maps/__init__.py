"""Maps. `content` says what is on one; `still` and `zoomable` draw it."""
