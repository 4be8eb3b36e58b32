#!/bin/sh
# Builds the Debian packages from what `make all cli` left. Run by mk/packages.mk.
#
# Debian's tools write beside the source and above it, so they work in a folder under target/.
set -eu

for tool in dpkg-buildpackage dh; do
    if ! command -v $tool > /dev/null; then
        echo "$tool is missing. On Debian: apt-get install dpkg-dev debhelper" >&2
        exit 1
    fi
done

work=target/deb
rm -rf $work
mkdir -p $work/rposix target/dist
cp -r packaging/debian $work/rposix/

# With the date of the last commit, the same source gives the same packages.
: "${SOURCE_DATE_EPOCH:=$(git log -1 --format=%ct 2> /dev/null || date +%s)}"
cat > $work/rposix/debian/changelog << END
rposix ($VERSION) unstable; urgency=medium

  * Built from the source of version $VERSION.

 -- $(sed -n 's/^Maintainer: //p' packaging/debian/control)  $(date -uR -d "@$SOURCE_DATE_EPOCH")
END

# The build dependencies go unchecked, because dpkg knows nothing of a Rust that rustup installed.
(cd $work/rposix && env -u MAKEFLAGS -u MAKELEVEL SOURCE=../../.. \
    dpkg-buildpackage --build=binary --no-sign --no-pre-clean --no-check-builddeps)

rm -f target/dist/*rposix*.deb
cp $work/*.deb target/dist/
ls target/dist/*.deb
