#!/bin/sh
# Remakes pictures in this folder. BOXFILT_GPU names the binary. Needs pngquant and NumPy.
set -eu
here=$(dirname "$0")

draw() {
    name=$1
    shift
    "${BOXFILT_GPU:-$here/../../target/release/boxfilt-gpu}" "$@" --quiet -o "$here/$name" >/dev/null
    case $name in
    *.png) pngquant --nofs --strip --force --ext .png 48 "$here/$name" ;;
    esac
}

draw method.svg run --example noisy-circle --points 45 --seed 2 --cover point --step 2 --alpha 0.5
cells=$(mktemp -d)
awk '/^```/ && code { exit } code; /^```python/ { code = 1 }' "$here/../tutorial.md" | (cd "$cells" && python3 -)
draw shape.png shape "$cells/cells.csv"
rm -r "$cells"
draw ring.png run --example ring --points 1000000 --pixel-size 2 --mass 0.025
draw compare.png compare --example ring --pixel-size 2 --mass 0.025
draw mapper.png mapper --example quadruped --skeleton
draw bifiltration.png bifiltration --example ring
"$here/inputs.py" weights | draw weights.png shape - --weights count
"$here/inputs.py" series | draw series.png shape - --delay 2
"$here/inputs.py" salt | draw salt.png shape - --image
