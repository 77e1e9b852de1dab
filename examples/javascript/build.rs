fn main() {
    ll1gen_build::generate();
}
