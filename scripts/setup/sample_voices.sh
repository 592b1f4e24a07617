# shellcheck shell=bash
# Real speech for scripts/test-firmware and scripts/benchmark. Source it after common.sh.

# encode_sample_voices DIR: every 60th recording of festvox-ru, two minutes in all, as DIR/2400.vxp and DIR/11000.vxp.
encode_sample_voices() {
  local source_voice=/usr/share/festival/voices/russian/msu_ru_nsh_clunits recordings i rate
  install_packages voice
  [[ -d $source_voice/wav ]] || fail "the festvox-ru voice is not at $source_voice"
  rm -rf "$1/corpus" "$1/cache"
  mkdir -p "$1/corpus/wav" "$1/corpus/lab"
  recordings=("$source_voice"/wav/*.wav)
  for ((i = 0; i < ${#recordings[@]}; i += 60)); do
    ln -s "${recordings[i]}" "$1/corpus/wav/"
    ln -s "$source_voice/lab/$(basename "${recordings[i]}" .wav).lab" "$1/corpus/lab/"
  done
  for rate in 2400 11000; do
    step "Compressing two minutes of festvox-ru at $rate b/s"
    "${build:?}/voxpack" encode "$1/corpus" -o "$1/$rate.vxp" --bitrate $rate --cache "$1/cache" >&2
  done
}
