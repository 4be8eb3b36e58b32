#!/bin/sh
# usage: install.sh install|uninstall lib|cli...
#
# Run by mk/install.mk, which supplies the variables. Both actions walk the same list of files, so
# uninstalling removes exactly what installing put there.
set -eu
umask 022
goal=$1
shift
: "${BINDIR:?}" "${LIBDIR:?}" "${INCLUDEDIR:?}" "${MANDIR:?}" "${RPATH:?}"

# absolute PATH BASE
absolute() {
    case $1 in
        /*) realpath -ms -- "$1" ;;
        \~ | \~/*) realpath -ms -- "$HOME${1#\~}" ;;
        *) realpath -ms -- "$2/$1" ;;
    esac
}

# relative PATH BASE
relative() {
    realpath -ms --relative-to="$2" -- "$1"
}

destdir=${DESTDIR:+$(absolute "$DESTDIR" "$PWD")}
prefix=$(absolute "${PREFIX:-/}" "$PWD")
bindir=$(absolute "$BINDIR" "$prefix")
libdir=$(absolute "$LIBDIR" "$prefix")
includedir=$(absolute "$INCLUDEDIR" "$prefix")
mandir=$(absolute "$MANDIR" "$prefix")
# The command looks for the library in lib/ and libexec/rposix/ beside its own directory.
beside_bindir=$(absolute .. "$bindir")
private=${beside_bindir%/}/libexec/rposix

# Stops unless the file $1 may be created or removed. Notes whether any of our files is there.
check_access() {
    if [ -e "$1" ] || [ -L "$1" ]; then
        found=yes
    elif [ "$goal" = uninstall ]; then
        return
    fi
    folder=$(dirname -- "$1")
    while [ ! -e "$folder" ]; do folder=$(dirname -- "$folder"); done
    [ ! -w "$folder" ] || return 0
    echo "cannot $goal: you have no right to write in $folder." >&2
    echo "Run 'sudo make $goal', or name a folder of your own: make $goal PREFIX=\$HOME/.local" >&2
    exit 1
}

# Clears the way for the file $1, and fails unless it is now to be written.
prepare() {
    if [ "$action" = check ]; then
        check_access "$destdir$1"
        return 1
    fi
    rm -f -- "$destdir$1" || exit
    [ "$action" = install ] || return 1
    mkdir -p -- "$(dirname -- "$destdir$1")" || exit
}

# copy MODE SOURCE PATH
copy() {
    if [ "$goal:$action" = install:check ] && [ ! -f "$2" ]; then
        echo "$2 is not built, and there is no cargo to build it: first run 'make all cli' as yourself" >&2
        exit 1
    fi
    if prepare "$3"; then install -m "$1" -- "$2" "$destdir$3"; fi
}

# link TARGET PATH
link() {
    if prepare "$2"; then ln -s -- "$1" "$destdir$2"; fi
}

# fill PATH NAME=VALUE...: writes the template of the same name, with each @NAME@ replaced.
fill() {
    if prepare "$1"; then
        path=$1
        shift
        script=$(printf '%s\n' "$@" | sed 's/[\\&|]/\\&/g; s/^\([A-Z_]*\)=\(.*\)/s|@\1@|\2|g/')
        sed "$script" "packaging/${path##*/}.in" > "$destdir$path"
    fi
}

# A directory that holds only our files.
own_directory() {
    if [ "$action" = uninstall ] && [ -d "$destdir$1" ]; then
        rmdir --ignore-fail-on-non-empty -- "$destdir$1"
    fi
}

# Each page of a section, with a link for every other name in its NAME section.
manuals() {
    for page in man/*."$1"; do
        file=${page#man/}
        copy 644 "$page" "$mandir/man$1/$file"
        names=$(sed -n '/^\.SH NAME/,/\\-/{/^\./d;s/ *\\-.*//;s/,/ /g;p;}' "$page")
        for name in $names; do
            [ "$name.$1" = "$file" ] || link "$file" "$mandir/man$1/$name.$1"
        done
    done
}

pkg_config_escape() {
    printf '%s\n' "$1" | sed "s/[\\\\ #\"']/\\\\&/g"
}

# In terms of ${prefix} where it can be, so that pkg-config can relocate it.
pkg_config_path() {
    case $1 in
        "$prefix"/*) pkg_config_escape "\${prefix}${1#"$prefix"}" ;;
        *) pkg_config_escape "$1" ;;
    esac
}

# Sets $shared to where the shared library goes, if the platform has one.
shared_library() {
    case $PLATFORM in
        glibc | musl)
            shared=$libdir/librposix.so.$VERSION
            copy 755 "$BUILT/librposix.so" "$shared"
            link "librposix.so.$VERSION" "$libdir/$SONAME"
            link "$SONAME" "$libdir/librposix.so"
            if [ "$libdir" != "${beside_bindir%/}/lib" ]; then
                link "$(relative "$libdir/$SONAME" "$private")" "$private/$SONAME"
                own_directory "$private"
            fi
            ;;
        windows)
            # Windows looks for a DLL where it looks for programs.
            shared=$bindir/rposix.dll
            copy 755 "$BUILT/rposix.dll" "$shared"
            copy 644 "$BUILT/librposix.dll.a" "$libdir/librposix.dll.a"
            ;;
        *) shared= ;;
    esac
}

lib() {
    shared_library
    copy 644 "$BUILT/librposix.a" "$libdir/librposix.a"

    copy 644 include/regex.h "$includedir/rposix/regex.h"
    copy 644 include/rposix.h "$includedir/rposix/rposix.h"
    own_directory "$includedir/rposix"

    case $PLATFORM:$RPATH:$libdir in
        windows:* | *:no:* | *:auto:/lib* | *:auto:/usr/lib*) rpath= ;;
        *) rpath=" -Wl,-rpath,\${libdir}" ;;
    esac
    fill "$libdir/pkgconfig/rposix.pc" VERSION="$VERSION" RPATH="$rpath" STATIC_LIBS="$STATIC_LIBS" \
        PREFIX="$(pkg_config_escape "$prefix")" LIBDIR="$(pkg_config_path "$libdir")" \
        INCLUDEDIR="$(pkg_config_path "$includedir")"

    if [ -n "$shared" ]; then
        fill "$libdir/cmake/rposix/rposix-config.cmake" SONAME="$SONAME" LIBDIR="$libdir" \
            SHARED_FROM_LIBDIR="$(relative "$shared" "$libdir")" \
            INCLUDEDIR_FROM_LIBDIR="$(relative "$includedir" "$libdir")" \
            STATIC_LIBS="$(echo "$STATIC_LIBS" | tr ' ' ';')"
        fill "$libdir/cmake/rposix/rposix-config-version.cmake" VERSION="$VERSION" MAJOR="${VERSION%%.*}"
        own_directory "$libdir/cmake/rposix"
    fi

    manuals 3

    # The loader finds libraries in /usr/local/lib only through its cache.
    case $action:$(id -u):$destdir:$libdir in
        *install:0::/usr/* | *install:0::/lib*) $LDCONFIG || echo "now run ldconfig" >&2 ;;
    esac
}

cli() {
    copy 755 target/bin/rposix "$bindir/rposix"
    copy 755 target/libexec/rposix/librposix-compare.so "$private/librposix-compare.so"
    own_directory "$private"
    manuals 1
}

# Nothing is touched until every file is known to be built and every folder to be writable.
found=no
for action in check "$goal"; do
    if [ "$action:$found" = uninstall:no ]; then
        echo "nothing to uninstall: found none of rposix's files in $destdir$prefix."
        echo "Give the same PREFIX as to 'make install'."
        exit 0
    fi
    for part; do
        case $part in
            lib) lib ;;
            cli) cli ;;
        esac
    done
done
echo "${goal}ed: $destdir$prefix"
