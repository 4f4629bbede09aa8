// One QuickFIX session, initiator or acceptor as its settings say, driven in lines.
//
// Standard input:   35=D|11=1|...   sends that message
//                   logout          logs out, and stays out
//                   (its end)       exits at once
// Standard output:  in, out         each message as it was on the wire
//                   app             an application message that has passed validation
//                   ready, logon, logout, event
#include <quickfix/Application.h>
#include <quickfix/FileStore.h>
#include <quickfix/Log.h>
#include <quickfix/Session.h>
#include <quickfix/SocketAcceptor.h>
#include <quickfix/SocketInitiator.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <mutex>

namespace {

void print(const char* kind, std::string text = "") {
    static std::mutex output;
    std::replace(text.begin(), text.end(), '\n', ' ');
    std::lock_guard<std::mutex> lock(output);
    std::cout << kind << ' ' << text << std::endl;
}

class PrintingLog : public FIX::NullLog {
    void onIncoming(const std::string& message) override { print("in", message); }
    void onOutgoing(const std::string& message) override { print("out", message); }
    void onEvent(const std::string& text) override { print("event", text); }
};

class PrintingLogFactory : public FIX::LogFactory {
    FIX::Log* create() override { return new PrintingLog; }
    FIX::Log* create(const FIX::SessionID&) override { return create(); }
    void destroy(FIX::Log* log) override { delete log; }
};

class Peer : public FIX::NullApplication {
    void onLogon(const FIX::SessionID&) override { print("logon"); }
    void onLogout(const FIX::SessionID&) override { print("logout"); }
    void fromApp(const FIX::Message& message, const FIX::SessionID&) noexcept override {
        print("app", message.toString());
    }
};

// Without the dictionaries, QuickFIX would sort a repeating group's fields apart.
FIX::Message parse(std::string literal, FIX::Session& session) {
    const FIX::BeginString version = session.getSessionID().getBeginString();
    const FIX::ApplVerID application = session.getSessionID().isFIXT()
                                           ? FIX::ApplVerID(session.getSenderDefaultApplVerID())
                                           : FIX::Message::toApplVerID(version);
    const FIX::DataDictionaryProvider& dictionaries = session.getDataDictionaryProvider();
    if (literal.empty() || literal.back() != '|')
        literal += '|';
    std::string wire = "8=" + version.getString() + "|9=0|" + literal + "10=000|";
    std::replace(wire.begin(), wire.end(), '|', '\001');
    return FIX::Message(wire, dictionaries.getSessionDataDictionary(version),
                        dictionaries.getApplicationDataDictionary(application), false);
}

void obey(const std::string& line, FIX::Session& session) {
    if (line == "logout") {
        session.logout();
        session.next();  // now, rather than at the timer's next second
    } else {
        FIX::Message message = parse(line, session);
        session.send(message);
    }
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc != 2) {
        std::cerr << "usage: peer SETTINGS\n";
        return 2;
    }
    Peer peer;
    FIX::SessionSettings settings(argv[1]);
    FIX::FileStoreFactory stores(settings);
    PrintingLogFactory logs;
    const FIX::SessionID id = *settings.getSessions().begin();
    // Never stopped: that takes QuickFIX a second or more, and the store is always flushed.
    if (settings.get(id).getString(FIX::CONNECTION_TYPE) == "acceptor")
        (new FIX::SocketAcceptor(peer, stores, settings, logs))->start();
    else
        (new FIX::SocketInitiator(peer, stores, settings, logs))->start();
    print("ready");

    std::cin.tie(nullptr);  // reading would flush the output outside its lock
    for (std::string line; std::getline(std::cin, line);)
        obey(line, *FIX::Session::lookupSession(id));
    std::_Exit(0);
} catch (const std::exception& error) {
    print("event", error.what());
    std::_Exit(1);
}
