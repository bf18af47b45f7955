
# The fence. One connection at a time holds the host's token, and a write that carries any other token is refused.
# The token is the target of a link, which takes no space on a full disk.

sub writer { return readlink "$home/writer" // '' }

# The claim names the token that its sender saw before it renewed its Lease. So a claim that was held up on its way
# cannot push out one that a newer leader made meanwhile.
sub claim {
    my ($request) = @_;
    fail('stale') if $request->{seen} ne writer();
    my $token = (writer() =~ /^(\d{1,15})\./ ? $1 + 1 : 1) . ".$request->{claimant}";
    mend_layout();
    replace_link("$home/writer", $token);
    return {token => $token};
}

sub check_writer {
    my ($request) = @_;
    return $request->{token} ne '' && $request->{token} eq writer() || fail('stale');
}
