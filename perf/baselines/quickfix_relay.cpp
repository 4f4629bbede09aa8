// A relay between one client and the venue on QuickFIX C++. It keeps both sessions and their file
// stores, and does nothing else: no dictionary, no log, no checks and no mapping of ids.
#include <quickfix/Application.h>
#include <quickfix/FileStore.h>
#include <quickfix/Session.h>
#include <quickfix/ThreadedSocketAcceptor.h>
#include <quickfix/ThreadedSocketInitiator.h>
#include <unistd.h>

#include <iostream>

namespace {

const FIX::SessionID CLIENT("FIX.4.4", "GATEWAY", "CLIENT1");
const FIX::SessionID VENUE("FIX.4.4", "GATEWAY", "VENUE");

class Relay : public FIX::NullApplication {
    void onLogon(const FIX::SessionID& session) override {
        if (session == VENUE)
            std::cout << "ready" << std::endl;
    }

    void fromApp(const FIX::Message& message, const FIX::SessionID& from) noexcept override {
        FIX::Message forwarded(message);
        FIX::Session::sendToTarget(forwarded, from == CLIENT ? VENUE : CLIENT);
    }
};

}  // namespace

int main(int argc, char** argv) try {
    if (argc != 2) {
        std::cerr << "usage: quickfix_relay SETTINGS\n";
        return 2;
    }
    Relay relay;
    FIX::SessionSettings settings(argv[1]);
    FIX::FileStoreFactory stores(settings);
    FIX::ThreadedSocketAcceptor acceptor(relay, stores, settings);
    FIX::ThreadedSocketInitiator initiator(relay, stores, settings);
    acceptor.start();
    initiator.start();
    pause();
} catch (const std::exception& error) {
    std::cerr << "quickfix_relay: " << error.what() << '\n';
    return 1;
}
