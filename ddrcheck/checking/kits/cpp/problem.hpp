// The plate that `hunt --meshes` asks for, read from the file {request}.
struct Problem {
  std::string exact;
  double bending_modulus = 0, poisson_ratio = 0;

  explicit Problem(const std::string& request_path) {
    std::ostringstream text;
    text << std::ifstream(request_path).rdbuf();
    const std::string request = text.str();
    const auto after = [&](const std::string& key) {
      const std::size_t start = request.find("\"" + key + "\"");
      if (start == request.npos) throw std::runtime_error("ddrcheck: no " + key + " in " + request_path);
      return reader(request.substr(request.find(':', start) + 1));
    };
    after("bending_modulus") >> bending_modulus;
    after("poisson_ratio") >> poisson_ratio;
    std::istringstream quoted = after("exact");
    std::getline(std::getline(quoted, exact, '"'), exact, '"');
    // Each term is c*x^a*y^b, after a sign if it is not the first.
    std::istringstream formula = reader("+" + exact);
    for (char sign; formula >> sign;) {
      Term term{};
      std::string marks(6, ' ');
      formula >> term.c >> marks[0] >> marks[1] >> marks[2] >> term.a >> marks[3] >> marks[4] >> marks[5] >> term.b;
      if (!formula || marks != "*x^*y^" || (sign != '+' && sign != '-'))
        throw std::runtime_error("ddrcheck: expected a sum of terms c*x^a*y^b, not " + exact);
      term.c *= sign == '-' ? -1 : 1;
      terms_.push_back(term);
    }
  }

  // The deflection, differentiated dx times in x and dy times in y.
  double u(double x, double y, int dx = 0, int dy = 0) const {
    double sum = 0;
    for (Term term : terms_) {
      if (term.a < dx || term.b < dy) continue;
      for (int i = 0; i < dx; ++i) term.c *= term.a--;
      for (int i = 0; i < dy; ++i) term.c *= term.b--;
      sum += term.c * std::pow(x, term.a) * std::pow(y, term.b);
    }
    return sum;
  }

  double load(double x, double y) const {
    return bending_modulus * (u(x, y, 4, 0) + 2 * u(x, y, 2, 2) + u(x, y, 0, 4));
  }

  Weights weights() const { return Weights().material(bending_modulus, poisson_ratio); }

 private:
  struct Term {
    double c;
    int a, b;
  };
  std::vector<Term> terms_;

  static std::istringstream reader(const std::string& text) {
    std::istringstream stream(text);
    stream.imbue(std::locale::classic());
    return stream;
  }
};
