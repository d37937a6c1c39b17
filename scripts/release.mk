# Installing, and the source archive.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share

.PHONY: install dist

# usage: $(call put,MODE,FOLDER,FILES)
put = install -d "$(DESTDIR)$(2)" && install -m $(1) $(3) "$(DESTDIR)$(2)"

install: all
	sed -e 's|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|; s|@VERSION@|$(VERSION)|' \
		scripts/eboc.pc.in >$(BUILD)/eboc.pc
	$(call put,755,$(BINDIR),$(BUILD)/eboc)
	$(call put,755,$(LIBDIR),$(BUILD)/$(SONAME))
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libeboc.so"
	$(call put,644,$(LIBDIR)/pkgconfig,$(BUILD)/eboc.pc)
	$(call put,644,$(INCLUDEDIR)/eboc,include/eboc/*.h)
	$(call put,644,$(DATADIR)/man/man1,docs/eboc.1)
	$(call put,644,$(DATADIR)/doc/eboc,docs/*.md docs/*.c)
	$(call put,644,$(DATADIR)/eboc/data,data/*.yaml data/*.csv)
	$(call put,644,$(DATADIR)/eboc/data/models,data/models/*.yaml)
	$(call put,644,$(DATADIR)/eboc/data/power,data/power/*)
	$(call put,755,$(DATADIR)/eboc/jobs,jobs/*)

# It needs no git, so an unpacked archive can make another.
DISTRIBUTED := .ci .clang-format .clang-tidy .gitignore Makefile README.md ruff.toml \
	analysis data docs include jobs scripts src tests

dist:
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/eboc-$(VERSION).tar.gz --transform 's|^|eboc-$(VERSION)/|' --sort=name \
		--owner=0 --group=0 --exclude=__pycache__ --exclude='*.egg-info' --exclude='.*_cache' \
		--exclude=analysis/build $(DISTRIBUTED)
