# The load driver and the baselines. They run where they are built, so they may use all of this CPU.
OUT := ../build/perf
CFLAGS := -std=gnu11 -D_GNU_SOURCE -O3 -march=native -flto -g -Wall -Wextra
# QuickFIX 1.15's headers have exception specifications, which C++17 removed.
CXXFLAGS := -std=c++14 -O2 -Wall -Wno-deprecated

# $(call need,HEADER,PACKAGE)
need = @$(CXX) $(CXXFLAGS) -E -x c++ -include $(1) /dev/null >/dev/null 2>&1 || \
	{ echo "$(@F) needs a C++ compiler and $(1): apt-get install g++ $(2)" >&2; exit 1; }

PROGRAMS := driver bare_relay round_trip quickfix_relay
.PHONY: all $(PROGRAMS)

all: $(PROGRAMS)

$(PROGRAMS): %: $(OUT)/%

$(OUT)/driver: $(wildcard driver/*) hosts.h Makefile | $(OUT)
	$(call need,openssl/ssl.h,libssl-dev)
	$(CC) $(CFLAGS) -o $@ $(filter %.c,$^) -lssl -lcrypto

$(OUT)/bare_relay $(OUT)/round_trip: $(OUT)/%: baselines/%.c hosts.h Makefile | $(OUT)
	$(CC) $(CFLAGS) -o $@ $<

$(OUT)/quickfix_relay: baselines/quickfix_relay.cpp baselines/loopback_only.cpp Makefile | $(OUT)
	$(call need,quickfix/Session.h,libquickfix-dev)
	$(CXX) $(CXXFLAGS) -o $@ $(filter %.cpp,$^) -lquickfix -pthread

$(OUT):
	mkdir -p $@
