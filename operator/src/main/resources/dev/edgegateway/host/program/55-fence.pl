
# The fence. One connection at a time holds the host's token, and a write that carries any other token is refused.

sub writer { return slurp("$home/writer") =~ /^([-\w.]+)/ ? $1 : '' }

# In place, since that takes no free space. The lock keeps anyone from reading half of it.
sub write_token {
    my ($token) = @_;
    my $path = "$home/writer";
    unlink $path if -l $path || !-f _;
    written(sysopen(my $file, $path, Fcntl::O_WRONLY() | Fcntl::O_CREAT()), $path);
    return written(syswrite($file, "$token\n") && truncate($file, 1 + length $token) && close($file), $path);
}

# The claim names the token that its sender saw before it renewed its Lease. So a claim that was held up on its way
# cannot push out one that a newer leader made meanwhile.
sub claim {
    my ($request) = @_;
    fail('stale') if $request->{seen} ne writer();
    my $token = (writer() =~ /^(\d{1,15})\./ ? $1 + 1 : 1) . ".$request->{claimant}";
    mend_layout();
    write_token($token);
    return {token => $token};
}

sub check_writer {
    my ($request) = @_;
    return $request->{token} ne '' && $request->{token} eq writer() || fail('stale');
}
