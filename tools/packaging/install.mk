# make install, make uninstall and make deb. docs/install.md describes them.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
OBJCOPY ?= objcopy
MAINTAINER ?= $(shell name=$$(git config user.name) && mail=$$(git config user.email) && echo "$$name <$$mail>")

VERSION := $(shell sed -n 's/.*define BILIN_VERSION "\(.*\)"/\1/p' include/bilin/status.h)
# Rises when a program that was linked with the last release would break.
ABI_VERSION := 0
SONAME := libbilin.so.$(ABI_VERSION)

DISTRIBUTION := $(BUILD)/distribution
SHARED_LIBRARY := $(DISTRIBUTION)/libbilin.so.$(VERSION)
STATIC_LIBRARY := $(DISTRIBUTION)/libbilin.a
MAN_PAGE := $(DISTRIBUTION)/bilin.1
COMPLETION := $(DISTRIBUTION)/bilin

.PHONY: distribution install uninstall deb

all: distribution
distribution: $(COMMAND) $(SHARED_LIBRARY) $(STATIC_LIBRARY) $(MAN_PAGE) $(COMPLETION)

# Both libraries are made of the same objects as the command.
$(call objects_of,$(LIBRARY_SOURCES)): CODE += -fPIC

$(DISTRIBUTION):
	@mkdir -p $@

$(SHARED_LIBRARY): $(LIBRARY) tools/packaging/exports.map | $(DISTRIBUTION)
	@echo "  LINK  $@"
	@$(CC) -shared -fopenmp $(CFLAGS) $(LDFLAGS) -Wl,-soname,$(SONAME) -Wl,--version-script=$(filter %.map,$^) \
		-Wl,--as-needed -Wl,--whole-archive $< -Wl,--no-whole-archive $(LIBRARIES) $(LDLIBS) -o $@

# Joined into one object, the internal names can be made local, so that they cannot clash with a program's own.
$(STATIC_LIBRARY): $(LIBRARY) | $(DISTRIBUTION)
	@$(LD) -r -d --whole-archive $< -o $(@:.a=.o)
	@$(OBJCOPY) --wildcard --keep-global-symbol='bilin_*' $(@:.a=.o)
	@rm -f $@ && $(AR) qcs $@ $(@:.a=.o) && rm $(@:.a=.o)

$(MAN_PAGE): tools/packaging/man.awk
$(COMPLETION): tools/packaging/completion.awk tools/packaging/completion.bash
$(MAN_PAGE) $(COMPLETION): $(COMMAND) tools/packaging/all-help | $(DISTRIBUTION)
	@tools/packaging/all-help $(COMMAND) >$@.help
	@awk -v version=$(VERSION) -f $(filter %.awk,$^) $@.help >$@
	@cat /dev/null $(filter %.bash,$^) >>$@ && rm $@.help

# Calls $1 with a mode, a folder and the files that go there.
define for_installed_files
$(call $1,755,$(BINDIR),$(COMMAND))
$(call $1,644,$(LIBDIR),$(SHARED_LIBRARY) $(STATIC_LIBRARY))
$(call $1,644,$(INCLUDEDIR)/bilin,$(wildcard include/bilin/*.h))
$(call $1,644,$(DATADIR)/man/man1,$(MAN_PAGE))
$(call $1,644,$(DATADIR)/bash-completion/completions,$(COMPLETION))
$(call $1,644,$(DATADIR)/bilin/transfer-functions/networks,$(wildcard transfer-functions/networks/*.*))
$(call $1,644,$(DATADIR)/bilin/transfer-functions,$(wildcard transfer-functions/*.*))
$(call $1,644,$(DATADIR)/doc/bilin/docs,$(wildcard docs/*.md))
$(call $1,644,$(DATADIR)/doc/bilin,README.md)
endef
put_files = @umask 022 && mkdir -p "$(DESTDIR)$2" && install -m $1 $3 "$(DESTDIR)$2"
# Of the folders, only bilin's own are removed, and only if they are then empty.
take_files = @rm -f $(foreach file,$(notdir $3),"$(DESTDIR)$2/$(file)"); case "$2" in \
	"$(INCLUDEDIR)/bilin" | "$(DATADIR)/bilin"* | "$(DATADIR)/doc/bilin"*) rmdir "$(DESTDIR)$2" 2>/dev/null || true ;; esac
refresh_loader = @[ -n "$(DESTDIR)" ] || [ "$$(id -u)" != 0 ] || ! command -v ldconfig >/dev/null || ldconfig

PKG_CONFIG_FILE = $(DESTDIR)$(LIBDIR)/pkgconfig/bilin.pc

install: distribution
	$(call for_installed_files,put_files)
	@ln -sf $(notdir $(SHARED_LIBRARY)) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	@ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libbilin.so"
	@umask 022 && mkdir -p "$(DESTDIR)$(LIBDIR)/pkgconfig" && printf '%s\n' \
		'prefix=$(PREFIX)' 'libdir=$(LIBDIR)' 'includedir=$(INCLUDEDIR)' '' 'Name: bilin' \
		'Description: A-stable discrete models, time responses and stability verdicts for any transfer function' \
		'Version: $(VERSION)' 'Cflags: -I"$${includedir}"' 'Libs: -L"$${libdir}" -lbilin' \
		'Libs.private: $(strip $(LIBRARIES)) -fopenmp' >"$(PKG_CONFIG_FILE)"
	$(refresh_loader)
	@echo "Installed $(DESTDIR)$(BINDIR)/bilin"

uninstall:
	$(call for_installed_files,take_files)
	@rm -f "$(DESTDIR)$(LIBDIR)/$(SONAME)" "$(DESTDIR)$(LIBDIR)/libbilin.so" "$(PKG_CONFIG_FILE)"
	@rmdir "$(DESTDIR)$(DATADIR)/bilin" 2>/dev/null || true
	$(refresh_loader)

DEB_TREE = $(abspath $(BUILD))/deb

deb: export DEB_MAINTAINER = $(MAINTAINER)
deb: distribution
	@.ci/packages require deb
	@rm -rf "$(DEB_TREE)"
	@$(MAKE) install DESTDIR="$(DEB_TREE)/debian/bilin" PREFIX=/usr \
		LIBDIR=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH) >/dev/null
	@tools/packaging/deb "$(DEB_TREE)" $(VERSION) $(ABI_VERSION)
