STATION = "<img src=x onerror=alert(1)>"
ZONE = "[b]<i>$x^$ &amp;</i>"
