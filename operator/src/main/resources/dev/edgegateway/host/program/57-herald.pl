
# A herald brings a few edits to the running map, just ahead of the release that stores them. They last only if that
# release is the next request, and is stored.

my $heralded;

sub herald {
    my ($request) = @_;
    check_writer($request);
    fail('stale') if $request->{stamp} ne stamp();
    $heralded = '';
    my @ids = list_ids('domains.map');
    $heralded = $request->{changes} if @ids && !grep { !edit_map($_->[1], $request->{changes}) } @ids;
    return {};
}

sub was_heralded {
    my ($request) = @_;
    return $heralded && $request->{op} eq 'apply' && $request->{way} eq 'names' && ($request->{changes} // '') eq $heralded;
}

sub keep_heralded {
    undef $heralded;
    return;
}

# Whoever has changed the host meanwhile, the stored map is the right one. If this fails, the next check finds drift.
sub revoke_heralded {
    return if !defined $heralded;
    undef $heralded;
    return eval { update_map('domains.map'); 1 };
}
