#!/bin/sh
# Puts Node, fairswarm and the pinned solvers into one folder, for nodes that have neither Node nor a network.
# Run it on the login node, from a clone, with micromamba, mamba or conda on the path:
#   sh examples/clusters/install.sh /shared/fairswarm
# The folder holds absolute paths, so the nodes must see it under the same name.
set -eu
mkdir -p "${1:?name the shared folder}/bin"
prefix=$(cd "$1" && pwd)
cd "$(dirname "$0")/../.."

conda=$(command -v micromamba || command -v mamba || command -v conda) ||
  { echo 'error: this needs micromamba, mamba or conda on the path' >&2 && exit 1; }
# A soft link would lead into your own cache, which the nodes may not see.
[ -x "$prefix/node/bin/node" ] || CONDA_ALWAYS_SOFTLINK=false MAMBA_ALWAYS_SOFTLINK=false \
  "$conda" create --yes --quiet --prefix "$prefix/node" --copy --no-pin --override-channels --channel conda-forge nodejs=22
export PATH="$prefix/node/bin:$PATH"

[ -d node_modules ] || npm ci --include=dev --ignore-scripts --no-audit --no-fund
# Packing builds it.
package=$(npm pack --silent --pack-destination "$prefix" | tail -n 1)
npm install --no-audit --no-fund --prefer-offline --prefix "$prefix/app" "$prefix/$package"
rm "$prefix/$package"

# The launcher finds everything from its own place, so it needs no PATH.
cat >"$prefix/bin/fairswarm" <<'END'
#!/bin/sh
prefix=$(cd "${0%/*}/.." && pwd)
export FAIRSWARM_CACHE="$prefix/cache"
exec "$prefix/node/bin/node" "$prefix/app/node_modules/fairswarm/dist/bin/fairswarm.js" "$@"
END
chmod +x "$prefix/bin/fairswarm"
"$prefix/bin/fairswarm" solvers install
echo "Installed. Put $prefix/bin on your PATH, or call $prefix/bin/fairswarm."
