# The file state.json, which says who owns the host and whether it is held. The operator writes it, and edgegateway-host
# edits single fields in its text, since a host may have no module that reads JSON.
package State;

# The copy is written second, and counts only while the first file is missing or damaged.
my @FILES = qw(state.json state.copy.json);

sub text ($host) {
    return (List::Util::first { /"owner"\s*:\s*"[^"]+".*\}\s*\z/s } map { $host->stored($_) } @FILES) // '';
}

sub save ($host, $transaction, $text) {
    Files::replace($transaction->protect("$host->{home}/$_"), $text) for @FILES;
    return;
}

# Returns a field that is a string, or ''.
sub field ($host, $name) {
    return text($host) =~ /"$name"\s*:\s*"([^"]*)"/ ? $1 : '';
}

# The new values are JSON.
sub set_fields ($host, $transaction, %values) {
    my $text = text($host);
    for my $name (keys %values) {
        $text =~ s/("$name"\s*:\s*)(?:null|"[^"]*"|\[[^\]]*\])/$1$values{$name}/ or Failure::raise(error => "state.json has no $name");
    }
    return save($host, $transaction, $text);
}
